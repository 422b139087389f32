fn main() {
    at_template::at!(fbld "@define[page][b]\n @let[who][nobody] @@\n @eval[@b]\n@@\n@page[@who]\n", who = "Ada");
}
