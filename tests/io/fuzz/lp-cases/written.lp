\Problem name: plan
min
 obj: + 2 _1a + 0 b + 5 ~constant
s.t.
 r: + _1a - 3 b - ~range0 = 0
 r: 2×b ≥ −1
bounds
 ~constant = 1
 1 <= ~range0 <= 4
\ sparselp: helper ~constant carries the objective's constant
\ sparselp: helper ~range0 carries the two limits of r
\ sparselp: column _1a is "1a"
\* constant term = 2 *\ x
semi
end
