"""The algorithms of Mak and Joseph: mMc, the C_q-centre, mMc-PSO and miniMaxPro."""
