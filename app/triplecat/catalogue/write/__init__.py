"""The write path: staging -> planning -> review -> commit."""
