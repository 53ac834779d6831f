P = dict(t0=0, t1=1e-12, t2=1e-3, t3=1.0, t4=0.2, t5=5, t6=1.01, t7=0.7, t8=0.1, t9=0.02, t10=0.1, t11=1e-6, t12=1e-3, t13=4, t14=0.3, t15=1.02,
  boxw=0, own=1, shift=0.2, far=1e3, balance=0.5, sfloor=1e-2, zfloor=1e-2, corr=0, dfac=1e-4, dmin=1e-10, dmax=1e-6, rho=1e-4, rmin=1e-13, trace=0, w1=30, w2=0, w3=1, w4=1, lm=1e-3, dk=1e-9)
