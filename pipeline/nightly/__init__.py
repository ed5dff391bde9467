"""Planning unattended: the schedule and sensors, the service that runs them, and the cluster."""
