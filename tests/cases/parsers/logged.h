/* What the C parsers of the random grammars share with logged_main.c. */
#include <stdio.h>

#define VALUE(number) (number)
#define NUMBER(pointer) ((int) *(pointer))

extern int start;
int note(int rule, int value);
int toss(void);
int next_letter(void);
void count_entry(void);
void give_up(void);
