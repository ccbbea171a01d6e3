"""What a record says, once closures, late reports and oddities are told from ordinary months."""
