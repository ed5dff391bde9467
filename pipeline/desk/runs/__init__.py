"""Long work, such as planning, done in other processes so that the desk stays quick."""
