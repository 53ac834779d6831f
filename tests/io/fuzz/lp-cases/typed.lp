\ a plan
Maximize
 profit: 3 oak + 2.5ash - -1e1 x[a-b,2] + 4 * elm + 7
Subject To
 wood: oak + 2 ash + oak <= 40
 -5 <= oak - ash + 1 <= 5
 3 >= elm
 empty: >= -1
 hours : 0.1 oak
   + .2 ash = 4
Bounds
 -inf <= oak <= 1e30
 ash free
 2 <= elm
 x[a-b,2] = 1.5
General
 oak
Binary
 flag
End
