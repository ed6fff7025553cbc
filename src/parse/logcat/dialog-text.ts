// The text of the ANR dialog, as a user types it out. Its buttons tell it from a sentence with the same words.

import { lazy } from "../../base/collections.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import { eventOf } from "./classify.js";

/** How the title ends, and the two buttons, as the framework's resources have them. */
const WORDINGS: readonly [title: string, close: string, wait: string][] = [
  // Older releases ask a question, and their buttons are Wait and OK.
  ["(?:isn'?t|is not) responding", "close app|(?:do you want|would you like) to close it", "wait"],
  ["没有响应|沒有回應", "关闭应用|關閉應用程式", "等待"],
  ["は応答していません", "アプリを閉じる", "待機"],
  ["(?:이\\(가\\) )?응답하지 않음", "앱 닫기", "대기"],
  ["no responde", "cerrar (?:aplicación|app)", "esperar"],
  ["não está (?:respondendo|a responder)", "fechar app", "aguardar|esperar"],
  ["ne répond pas", "fermer l'application", "attendre"],
  ["reagiert nicht", "app schließen", "warten"],
  ["non risponde", "chiudi app", "attendi"],
  ["reageert niet", "app sluiten", "wachten"],
  ["nie odpowiada", "zamknij aplikację", "czekaj"],
  ["не отвечает", "закрыть приложение", "подождать"],
  ["yanıt vermiyor", "uygulamayı kapat", "bekle"],
  ["tidak menanggapi", "tutup aplikasi", "tunggu"],
  ["không phản hồi", "đóng ứng dụng", "đợi"],
];
const inAnyLanguage = (column: 0 | 1 | 2): RegExp => new RegExp(WORDINGS.map((row) => row[column]).join("|"), "i");
const [ENDS_TITLE, CLOSES, WAITS] = [inAnyLanguage(0), inAnyLanguage(1), inAnyLanguage(2)];
/** "Process" or "App", which some titles put before the name. */
const KIND = "(?:(?:Der|El|Il|Le|O) )?[Pp]ro[cz]es(?:s|so|sus|o)? |L'app |Приложение |进程|プロセス|處理程序";
const WORD = String.raw`[\p{L}\d.:&+!'-]`;
const BEFORE_END = lazy(
  () =>
    new RegExp(
      String.raw`^(?:[\w ]{1,30}: )?[\s>*_"'\x60-]*(?:${KIND})?["「«]?(?<label>[\p{L}\d]${WORD}*(?: ${WORD}+){0,4}?)["」»]? ?$`,
      "u",
    ),
);
const OTHER_WORDS = /\b(?:x|ok|or|and|report|send feedback|app info)\b/gi;
const LONGEST_LINE = 160;
const MOST_LINES = 8;

function isOnlyButtons(text: string): boolean {
  return !/\p{L}/u.test(text.replace(CLOSES, "").replace(WAITS, "").replace(OTHER_WORDS, ""));
}

export class DialogText {
  private open: { title: LogRecord; label: string; below: string } | null = null;

  /** Returns the dialog that this line completes. Its detail is the app's label. */
  add(record: LogRecord): LogEvent | null {
    const { message, level, line } = record;
    if (level !== null || message.length > LONGEST_LINE) return null;
    const end = ENDS_TITLE.exec(message);
    const label = end && BEFORE_END().exec(message.slice(0, end.index))?.groups?.label;
    if (label) this.open = { title: record, label, below: "" };
    const { open } = this;
    if (!open) return null;
    open.below += ` ${label ? message.slice(end.index + end[0].length) : message}`;
    const isDialog = line - open.title.line <= MOST_LINES && isOnlyButtons(open.below);
    const isWhole = isDialog && CLOSES.test(open.below) && WAITS.test(open.below);
    if (isWhole || !isDialog) this.open = null;
    return isWhole ? eventOf(open.title, "anr-dialog", open.label) : null;
  }
}
