"""What the work needs of the machine around it: its disk, its console, and word that nobody is waiting."""
