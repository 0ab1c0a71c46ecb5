mod bison;
