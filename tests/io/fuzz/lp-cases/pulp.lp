Maximize
OBJ: 1_a + 2a + ;b + c; + [ ]/2
Subject To
cap_<=_4: a + bins + [
] / 2 <= 4
at_08:00: c; >= 1
Bounds
 a <= 3
Generals
bins
spare
bins
 a
End
