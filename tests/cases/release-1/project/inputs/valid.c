// Each paragraph is a translation unit. Most parse only if every name is in its right scope: `T x;`
// needs T to be a type, and `T = 1;` needs it not to be.
typedef int T; T x;

typedef int T, U; void f(void) { T T; T = 1; U y; } T z;

typedef int T; void f(void) { { int T; T = 1; } T x; }

typedef int T; void f(void) { int a = sizeof(T), T = T + 1; }

typedef int T; void f(int T) { T = 1; } T x;

typedef int T; void f(int T, int a[T]); T x;

typedef int T; void f(int (T), T x);

typedef int T; void f(int (*T), int a[T + 1]);

typedef int T; int (*f(int a))(int T) { T x; }

typedef int T; int (*f(int T))(int a) { T = 1; }

typedef int T; void f(void) { int (T); T = 1; }

typedef int T; void f(void) { enum { U = sizeof(T), T, V = T + 1 }; }

typedef int T; void f(enum { T } e) { e = T; } T x;

typedef int T; struct T { T T; const T :3; unsigned T:3; } s; void f(void) { s.T = 1; T: goto T; T x; }

typedef int T; void f(void) { for (int T = 0; T < 1; T++) T = 1; T x; }

typedef int T; void f(void) { for (int T;;) if (T) T = 1; T x; }

typedef int T; void f(void) { for (int T;;) if (T) while (T) { T = 1; } T x; }

typedef int T; void f(void) { for (int T;;) if (T) ; else T = 1; T x; }

typedef int T; void f(void) { for (int T;;) do if (T) ; while (T); T x; }

typedef int T; void f(void) { for (int T;;) ({ if (1) ; }) + T; T x; }

typedef int T; void f(void) { if ((enum { T }) 1) T + 1; else T + 2; T x; }

typedef int T; void f(void) { if (1) (enum { T }) T; else (T) 1; }

typedef int T; void f(void) { do (enum { T }) T; while ((T) 1); }

int f(a, b) int a; char *b; { return a; }

_Static_assert(_Alignof(int) > 1, "a" "b"); _Alignas(8) _Atomic (int) a; _Atomic int b; _Noreturn void f();

int a[] = { [0] = 1, [2 ... 4] = 2, }, b<:1:> = <% 0 %>; struct { int x; } s = { .x = 1 }, t = { x: 1 };

void f(int a[static const 1], int b[*], ...) { _Generic(1, int: 1.e+3f, default: 0x1p-2); (int[]){ 1 }[0]; }

__extension__ typedef __typeof__(1) __attribute__((aligned(8), deprecated(")"))) T; T f(void) __asm__("g");

void f(void) { __label__ a; void *p = &&a; a: goto *p; switch (p ?: 0) { case 1 ... 2: int b; default:; } }

void f(__builtin_va_list l) { __builtin_va_arg(l, int *); __builtin_offsetof(struct s, a.b[1]); }

void f(void) { int g(int x) { return x; } asm volatile goto ("" : [a] "=r"(g) :: "cc" : out); out:; }

# 1 "a.c"
#pragma once
unsigned __int128 é = L'\'' + u8"\""[0];;
