objsense min
name
rows
 n z
 l $cap
 g größe
 e mix[1,2]
columns
 a z 1e-3 $cap 0.12345678901234567890
 a größe -4
	b	mix[1,2]	+2.
c z 0 $ not indented
 d $ no entries
 e z 1
rhs
 $cap 1e30 größe -3
ranges
 r größe 2.5 mix[1,2] inf
bounds
 mi a
 pl a
 fx b 3
 bv c 1
 li d -2
 ui d 7
 fr e
 lo e -Infinity
 up e 4
endata
signed off
