"""What can be done with a problem, a verb to a file. `Family` offers each as a method."""
