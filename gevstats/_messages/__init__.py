"""What we tell a user: notes, their catalogue, their wording, and raising them as warnings."""
