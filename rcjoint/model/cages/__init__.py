"""Members and their reinforcement cages, shared by the joint types. Methods take tables in N and mm."""
