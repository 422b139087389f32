let text = "";
for number in 0..size {
    text += "item ";
    text += number;
    text += ", ";
}
text
