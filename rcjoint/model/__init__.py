"""What the user describes: units, materials, joints, cages and loading."""
