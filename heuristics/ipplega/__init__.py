"""IPPLEGA (Moradi, Ayough and Zandieh 2019), with a file for each of its four modules."""
