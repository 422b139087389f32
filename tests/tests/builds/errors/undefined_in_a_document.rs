fn main() {
    at_template::at!(fbld "@define[page][b] @eval[@b] @@\n@page[@emph[hi]]\n");
}
