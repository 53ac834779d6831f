NAME          mash
 XU oats      mixer
*XL rye meal  grade
 XL ryemeal   grade
 UL malt      _dummy_
ENDATA
