"""What comes in at the desk: settings, files of orders, single orders and pins."""
