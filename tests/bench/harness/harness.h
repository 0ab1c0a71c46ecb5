/* What every C contender shares. `harness.rs` is its twin, and says what each part is for. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef uint64_t u64;
typedef struct { uint32_t fields[5]; } Node;
typedef struct { u64 sum; Node *nodes; size_t count, room; } State;

static inline u64 mix(u64 a, u64 b) { return a * 31 + b; }
static inline void note(State *s, u64 value) { s->sum = mix(s->sum, value); }
static inline u64 add(u64 a, u64 b) { return a + b; }
static inline u64 subtract(u64 a, u64 b) { return a - b; }
static inline u64 multiply(u64 a, u64 b) { return a * b; }
static inline u64 divide(u64 a, u64 b) { return b ? a / b : 0; }
static inline u64 length(const void *text, size_t size) { return size; }

/* The checks of Rust's `parse`, inline. `strtoull` would be the usual call, but is much slower. */
static inline u64 number(const void *text, size_t size) {
    const unsigned char *digits = text;
    u64 value = 0;
    if (size > 1 && *digits == '+') digits++, size--;
    if (size == 0) abort();
    for (size_t i = 0; i < size; i++) {
        unsigned digit = digits[i] - '0';
        if (digit > 9) abort();
        if (__builtin_expect(size > 16, 0) && value > (UINT64_MAX - digit) / 10) abort();
        value = value * 10 + digit;
    }
    return value;
}

static inline u64 node(State *s, u64 rule, u64 a, u64 b, u64 c, u64 d) {
    if (s->count == s->room) {
        s->room = s->room * 2 + 4;
        s->nodes = realloc(s->nodes, s->room * sizeof(Node));
    }
    s->nodes[s->count++] = (Node){{rule, a, b, c, d}};
    return s->count;
}

/* The text ends in two zero bytes, which flex and re2c use as sentinels. */
static void run(char *text, size_t size, State *s);

static u64 cpu_time(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * (u64)1000000000 + time.tv_nsec;
}

static char *load(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file) abort();
    fseek(file, 0, SEEK_END);
    *size = ftell(file);
    rewind(file);
    char *text = calloc(*size + 2, 1);
    if (fread(text, 1, *size, file) != *size) abort();
    fclose(file);
    return text;
}

int main(void) {
    char path[4096], loaded[4096] = "", *text = NULL;
    size_t size = 0;
    State state = {0};
    while (fgets(path, sizeof path, stdin)) {
        path[strcspn(path, "\n")] = 0;
        if (strcmp(path, loaded)) {
            free(text);
            text = load(strcpy(loaded, path), &size);
        }
        state.sum = state.count = 0;
        u64 start = cpu_time();
        run(text, size, &state);
        u64 time = cpu_time() - start;
        for (size_t i = 0; i < state.count; i++)
            for (int j = 0; j < 5; j++) note(&state, state.nodes[i].fields[j]);
        printf("%" PRIu64 " %" PRIu64 " 0 0\n", time, state.sum);
        fflush(stdout);
    }
}
