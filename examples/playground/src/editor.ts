import { yaml } from "@codemirror/lang-yaml";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { basicSetup, EditorView } from "codemirror";
import { isScalar, parseDocument, type Scalar } from "yaml";
import { CASE_NAME } from "./messages.js";

/** The text of the case. */
export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, onChange: () => void) {
    const extensions = [
      ...[basicSetup, yaml(), lintGutter(), EditorView.lineWrapping],
      EditorView.contentAttributes.of({ "aria-label": "the case" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** The type of the interface, if the case has one. */
  get representation(): string | undefined {
    return this.typeNode()?.source;
  }

  set representation(insert: string) {
    const [from, to] = this.typeNode()!.range!;
    this.view.dispatch({ changes: { from, to, insert } });
  }

  /** Marks the lines that a message names, and no others. */
  mark(message: string): void {
    const { state } = this.view;
    const marks = [...message.matchAll(new RegExp(`^${CASE_NAME}:(\\d+): (.*)`, "gm"))].map(
      ([, line, text]): Diagnostic => {
        const { from, to } = state.doc.line(Math.min(Number(line), state.doc.lines));
        return { from, to, severity: "error", message: text };
      },
    );
    this.view.dispatch(setDiagnostics(state, marks));
  }

  private typeNode(): Scalar | undefined {
    const node = parseDocument(this.text).getIn(["interface", "type"], true);
    return isScalar(node) ? node : undefined;
  }
}
