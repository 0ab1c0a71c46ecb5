typedef int T; T f(T *x) { if (x) return (T)*x + 1; else { int T; T * 2; } }
