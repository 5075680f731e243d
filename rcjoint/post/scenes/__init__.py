"""3D pictures: their layers, off-screen rendering and the window."""
