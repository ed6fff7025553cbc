/** On top of the report's. */
export const PAGE_STYLES = `
.own{max-width:760px;margin-inline:auto}
#intro{padding:7vh 0 16px}
#intro h1{font-size:30px;font-weight:700;color:var(--ink);margin:0}
#intro p{font-size:17px}
#intro .private{font-size:15px;margin-top:10px;color:var(--good)}
.row{display:flex;flex-wrap:wrap;gap:8px;align-items:center}
.button{display:inline-block;position:relative;margin:0;padding:6px 14px;border:1px solid var(--soft);border-radius:6px;background:var(--card);color:var(--ink);cursor:pointer}
.button:hover{background:var(--wait-tint)}
.button.first{background:var(--link);border-color:var(--link);color:var(--card);font-weight:600}
.button:has(:focus-visible){outline:3px solid var(--link);outline-offset:2px}
#files{position:absolute;inset:0;opacity:0;padding:0;cursor:pointer}
#files::file-selector-button{cursor:pointer}
#drop{border:2px dashed var(--soft);padding:34px 18px;text-align:center}
#drop .row{justify-content:center;margin:16px 0}
.dropping #drop,.dropping #actions{background:var(--wait-tint);border-color:var(--link)}
.dropping::after{content:"";position:fixed;inset:0;border:4px solid var(--link);pointer-events:none}
textarea{display:block;width:100%;margin:6px 0 10px;padding:8px 10px;resize:vertical;font:12.5px/1.5 var(--mono);color:inherit;background:var(--well);border:1px solid var(--soft);border-radius:6px}
#start>p{font-size:13px;margin-top:14px}
#start code{white-space:nowrap}
#actions{padding:10px 12px}
#actions .soft{flex:1 1 auto;text-align:right;font-size:13px}
#actions[inert] .button{opacity:.5}
#intro[hidden]~.own{max-width:none}
#working .row{justify-content:space-between}
progress{display:block;width:100%;height:14px;margin:10px 0;accent-color:var(--link)}
#failure{border-left:5px solid var(--bad)}
#failure ul{margin-top:6px}
#notices{border-left:5px solid var(--warn);padding:10px 18px 10px 36px;font-size:14px}
#said{margin-block:0 12px}
#said:empty{margin:0}
@media (max-width:600px){#intro{padding-top:8px}#drop{padding:20px 12px}#actions .soft{text-align:left;order:1;width:100%}#actions .button{font-size:13px;padding:5px 9px}}
@media print{#actions,#said{display:none}}
`;
