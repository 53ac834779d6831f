Model status
Optimal

# Primal solution values
Feasible
Objective 27.785714285714285
# Columns 5
oats 1.4285714285714286
rye meal 3.2857142857142856
malt 2
waste 0
spare 0
# Rows 3
mixer 10
grade 1
total 6.714285714285714

# Dual solution values
Feasible
# Columns 5
oats 0
rye meal 0
malt 1.5714285714285716
waste -3.4285714285714284
spare 0
# Rows 3
mixer 2.4285714285714284
grade -0.1428571428571428
total 0

# Basis
HiGHS_basis_file v2
Valid
# Columns 5
oats 1
rye meal 1
malt 2
waste 0
spare 3
# Rows 3
mixer 2
grade 0
total 1
