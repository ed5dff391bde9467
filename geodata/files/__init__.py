"""Users' files, however they were saved: tables and map layers, before any meaning is given."""
