"""Steel shells and jackets, concrete jackets, added ties and prestress."""
