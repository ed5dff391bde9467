"""Planning round a dispatcher's work: routes as given, locks, and changes fitted in."""
