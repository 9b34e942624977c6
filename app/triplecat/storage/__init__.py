"""What is kept on disk: the folder, its journal, and the graph that follows the journal."""
