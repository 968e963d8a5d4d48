// The box in which every value is typed.
import { byId } from "../common.js";
import { Completion } from "../completion.js";

export class Box {
  input = byId("text");
  isEditing = false; // the caret is in the text, and the arrows are its own
  isTyped = false; // it holds something other than it was filled with

  constructor(codes, onType) {
    this.completion = new Completion(this.input, byId("completions"), codes);
    this.input.addEventListener("input", () => {
      this.isTyped = this.isEditing = true;
      onType();
    });
    // Where junk has left the box empty, this is how to say that the field is empty too.
    this.input.addEventListener("keydown", ({ key }) => {
      if (!this.text && !this.input.readOnly && ["Delete", "Backspace"].includes(key)) this.input.dispatchEvent(new Event("input"));
    });
    this.input.addEventListener("mousedown", () => (this.isEditing = true));
  }

  get text() {
    return this.input.value;
  }

  fill(text, isTyped = false) {
    this.completion.close();
    this.input.value = text;
    this.input.classList.toggle("long", text.length > 16);
    this.isTyped = this.isEditing = isTyped;
    this.input.select();
  }

  // For a key that was pressed while the screen was busy.
  press(key) {
    const { input } = this;
    const [start, end] = [input.selectionStart, input.selectionEnd];
    if (key === "Home" || key === "End") return input.setSelectionRange(...Array(2).fill(key === "End" ? input.value.length : 0));
    if (key.length === 1) input.setRangeText(key, start, end, "end");
    else if (key === "Backspace") input.setRangeText("", start === end ? Math.max(0, start - 1) : start, end, "end");
    else if (key === "Delete") input.setRangeText("", start, start === end ? end + 1 : end, "end");
    else return;
    input.dispatchEvent(new Event("input"));
  }
}
