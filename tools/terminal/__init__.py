"""What the commands print: results, notices, questions and progress bars."""
