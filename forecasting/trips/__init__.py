"""The standardised index: catch rates from logbooks, cleared of who fished, where, when and how."""
