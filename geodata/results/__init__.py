"""The stored formats of plans and studies, and their exports."""
