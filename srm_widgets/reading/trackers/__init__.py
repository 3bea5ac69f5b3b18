"""Before the first step: downloads a project's issues from its tracker, in the form of that tracker's export."""
