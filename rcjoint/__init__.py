"""3D nonlinear finite element analysis of reinforced concrete joints."""
