/* The C twin of logged_main.rs. A parse that logs too much, or runs too long, is "endless". */
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>
#include "logged.h"

int start;
static char text[256];
static int position, tosses, entries;
static sigjmp_buf endless;

void give_up(void) { siglongjmp(endless, 1); }

static void on_timer(int signal) { give_up(); }

void count_entry(void) {
    if (++entries > 1000) give_up();
}

int note(int rule, int value) {
    count_entry();
    printf("r%d=%d ", rule, value);
    return value + rule;
}

int toss(void) { return tosses++ % 3 == 1; }

int next_letter(void) {
    start = position;
    if (!text[position]) return 0;
    printf("read%d ", position);
    return text[position++];
}

static void run_all(int (*const *parsers)(void)) {
    char line[300];
    signal(SIGVTALRM, on_timer);
    while (fgets(line, sizeof line, stdin)) {
        static int parser;
        text[0] = 0;
        sscanf(line, "%d %255s", &parser, text);
        position = tosses = entries = 0;
        setitimer(ITIMER_VIRTUAL, &(struct itimerval) {.it_value.tv_usec = 20000}, NULL);
        if (sigsetjmp(endless, 1)) puts("endless");
        else puts(parsers[parser]() ? "failed" : "accepted");
    }
}
