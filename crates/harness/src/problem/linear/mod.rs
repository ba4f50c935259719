mod shrink;
