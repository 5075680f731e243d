"""The page that `rcjoint app` serves: a front like the command line, with no mechanics of its own."""
