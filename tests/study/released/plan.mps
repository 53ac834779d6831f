NAME plan
ROWS
 N cost
 G need
 L room
COLUMNS
 x cost 3 need 2
 x room 1
 y cost 5 need 3
 y room 1
RHS
 rhs need 12 room 5
ENDATA
