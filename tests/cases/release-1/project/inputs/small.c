#include <stdio.h>
int main(void) { /* a */ return puts(u8"é\n") >>= 0x1p-3; } // b
