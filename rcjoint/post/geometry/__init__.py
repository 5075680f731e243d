"""What measures and pictures share: the specimen, its faces and cuts, and its steps."""
