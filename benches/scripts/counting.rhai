let total = 0;
let count = 0;
while count < size {
    total += count % 7;
    count += 1;
}
total
