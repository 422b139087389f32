fn fib(n) {
    if n < 2 { return n; }
    fib(n - 1) + fib(n - 2)
}

fib(size)
