// naga's Metal includes this header, and uses nothing from it.
