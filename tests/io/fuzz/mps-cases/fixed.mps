*SENSE:Maximize
NAME          SAW MILL
OBJNAME
    NET GAIN
ROWS
 N  DUST
 N  NET GAIN  $ per shift
 L  SAW 1
 G  KILN 2
 E  LOGS
COLUMNS
    M 1       'MARKER'                 'INTORG'
    OAK 2X4   NET GAIN          1.25   SAW 1              .5D1
              LOGS                 1   $ one log each
    M 2       'MARKER'                 'INTEND'
    ASH 1X6   NET GAIN           -2.   KILN 2                3
    ASH 1X6   DUST                 9   LOGS                  1
RHS
    MON AM    SAW 1               40   NET GAIN             -7
              LOGS                 6
    TUE AM    KILN 2               1
RANGES
              LOGS                -2   DUST                  1
BOUNDS
 UP           ASH 1X6             -1
ENDATA
