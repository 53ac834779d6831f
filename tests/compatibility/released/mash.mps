NAME          mash
OBJSENSE
    MAX
ROWS
 N  COST
 L  mixer
 G  grade
 G  total
COLUMNS
    oats      COST                 2
    oats      mixer                1
    oats      grade                3
    oats      total                1
    rye meal  COST                 5
    rye meal  mixer                2
    rye meal  grade               -1
    rye meal  total                1
    malt      COST                 4
    malt      mixer                1
    malt      total                1
    waste     COST                -1
    waste     mixer                1
    spare     COST                 0
RHS
    RHS       COST              -0.5
    RHS       mixer               10
    RHS       grade                1
    RHS       total                2
RANGES
    RANGE     grade                8
    RANGE     total               18
BOUNDS
 UP BOUND     malt                 2
 FR BOUND     spare
ENDATA
