min x + [ x ^ 2 ] / 2
st b = 1 -> x >= 1
sos
 s: S1:: x:1 y:2
end
