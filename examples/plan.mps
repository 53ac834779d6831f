* A workshop makes tables and chairs, in the hours that it has for carpentry and for painting.
NAME plan
OBJSENSE
    MAX
ROWS
 N profit
 L carpentry
 L painting
COLUMNS
    tables profit 70 carpentry 4
    tables painting 2
    chairs profit 50 carpentry 3
    chairs painting 1
RHS
    hours carpentry 240 painting 100
ENDATA
