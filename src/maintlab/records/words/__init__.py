"""What the words of a file mean: headers, events, dates and units. No table is seen here."""
