export const STYLES = `
:root{--page:#f5f6f8;--card:#fff;--ink:#1a1f28;--soft:#566072;--line:#d5dae2;--well:#f0f2f6;--link:#0b57c2;
--bad:#b3261e;--bad-tint:#fdeceb;--warn:#855400;--warn-tint:#fdf0d2;--good:#1b6b38;--good-tint:#e2f3e7;--wait-tint:#e3edfb;
--mono:ui-monospace,"SF Mono",Menlo,Consolas,"DejaVu Sans Mono",monospace}
@media (prefers-color-scheme:dark){:root{--page:#12151b;--card:#1b2029;--ink:#e6e9ef;--soft:#a3adbd;--line:#38404e;--well:#141820;
--link:#8ab8ff;--bad:#ff9a92;--bad-tint:#47211f;--warn:#f2c267;--warn-tint:#40320f;--good:#86d6a0;--good-tint:#173523;--wait-tint:#1d2f4a}}
*{box-sizing:border-box}
[hidden]{display:none!important}
body{margin:0 auto;max-width:1280px;padding:12px 20px 40px;background:var(--page);color:var(--ink);font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}
h1,h2,h3,h4,p,ul,ol,dl,dd,pre{margin:0}
h1{font-size:15px;font-weight:400;color:var(--soft);margin-bottom:10px}
h1 b{color:var(--ink);margin-right:8px}
h2{font-size:22px;line-height:1.25}
h3{font-size:13px;letter-spacing:.05em;text-transform:uppercase;color:var(--soft);margin-bottom:8px}
h4{font-size:14px;margin:0 0 6px}
a{color:var(--link)}
ul,ol{padding-left:20px}
:focus-visible{outline:3px solid var(--link);outline-offset:2px}
[tabindex="-1"]:focus-visible{outline:0}
code,pre{font:12.5px/1.5 var(--mono)}
.soft{color:var(--soft);font-weight:400}
.card{background:var(--card);border:1px solid var(--line);border-radius:8px;padding:14px 18px;margin-bottom:12px;min-width:0}
.verdict{border-left:5px solid var(--bad)}
.verdict.undetermined{border-left-color:var(--warn)}
.verdict.healthy{border-left-color:var(--good)}
.summary{font-size:16px;margin:8px 0 12px}
.badges{margin-top:8px;display:flex;flex-wrap:wrap;gap:8px;align-items:baseline}
.badge{border:1px solid var(--line);border-radius:5px;padding:1px 8px;font-size:13px;white-space:nowrap}
.badge.good{background:var(--good-tint);border-color:var(--good);color:var(--good)}
.badge.bad{background:var(--bad-tint);border-color:var(--bad);color:var(--bad);font-weight:700}
.badge.warn{background:var(--warn-tint);border-color:var(--warn);color:var(--warn);font-weight:700}
.badges .badge:first-child{font-size:16px}
.columns{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,380px),1fr));gap:12px 28px}
.columns>*{min-width:0}
.columns ul+h3{margin-top:12px}
dl{display:grid;grid-template-columns:max-content 1fr;gap:3px 12px;font-size:14px;align-content:start}
dt{color:var(--soft)}
nav{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,290px),1fr));gap:8px;margin-bottom:12px;max-height:190px;overflow:auto;padding:4px}
nav a{display:block;background:var(--card);border:1px solid var(--line);border-radius:6px;padding:6px 10px;color:inherit;text-decoration:none;font-size:13px}
nav a[aria-current]{border:2px solid var(--link);padding:5px 9px}
nav a[aria-current] b::before{content:"\\25B8  "}
nav span{display:block}
.scroll{overflow-x:auto}
.waits{display:flex;flex-wrap:wrap;gap:16px 24px;align-items:flex-start}
.waits>.scroll{flex:0 1 auto;max-width:100%}
.waits>div:last-child{flex:1 1 420px;min-width:0}
svg{display:block}
svg text{fill:var(--ink);font:12px var(--mono)}
svg text.soft{fill:var(--soft);font-size:11px}
svg text.name{font-weight:700}
.process{fill:var(--well);stroke:var(--line)}
.node rect{fill:var(--card);stroke:var(--soft);stroke-width:1.2}
.node[role]{cursor:pointer}
.node.root rect,.node.cycle rect{fill:var(--bad-tint);stroke:var(--bad);stroke-width:3}
.node.absent rect{fill:none;stroke-dasharray:2 4}
.node.crowd rect{stroke:var(--line)}
.node .ring{fill:none!important;stroke:none!important}
.node[aria-pressed=true] .ring{stroke:var(--link)!important;stroke-width:2!important}
.edge{fill:none;stroke:var(--soft);stroke-width:1.5}
.edge.cycle{stroke:var(--bad);stroke-width:2.5}
.edge.inferred{stroke-dasharray:6 4}
.label{fill:var(--card);stroke:var(--line)}
svg text.title{paint-order:stroke;stroke:var(--well);stroke-width:6px;stroke-linejoin:round}
.hint{font-size:13px;margin-top:6px}
.view{scroll-margin-top:100vh}
.arrow{fill:var(--soft)}.arrow.cycle{fill:var(--bad)}
pre{background:var(--well);border-radius:6px;padding:8px 0;overflow:auto;max-height:420px}
pre>span{display:block;padding:0 10px 0 30px;text-indent:-20px;white-space:pre-wrap;word-break:break-all}
pre .plumbing{color:var(--soft)}
pre .wanted,pre .quoted{background:var(--bad-tint);font-weight:700}
pre .held{background:var(--warn-tint);font-weight:700}
pre .changed{background:var(--wait-tint)}
pre .wanted::before{content:"WANTS ";color:var(--bad)}
pre .held::before{content:"HOLDS ";color:var(--warn)}
pre .changed::before{content:"\\2260  "}
pre i{color:var(--soft);font-style:normal;font-weight:400;user-select:none;margin-right:10px}
.log{position:relative;max-height:560px}
.log>span{padding-left:10px;text-indent:0;white-space:pre;width:max-content;min-width:100%}
.log>b{display:block;padding:6px 10px}
.log .chain{background:var(--wait-tint)}
.log i{display:inline-block;width:9ch;margin:0;text-align:right}
.log .chain i::before{content:"*";float:left}.log .quoted i::before{content:">";float:left}
.filters{margin-top:8px}
.filters label{white-space:nowrap;margin-left:8px}
.filters label input{width:auto}
.lane{stroke:var(--card);stroke-width:2}
.COMPLETED{fill:var(--good-tint)}.WAITING{fill:var(--wait-tint)}.WAITED_HALF{fill:var(--warn-tint)}
.OVERDUE{fill:var(--bad)}svg .OVERDUE+text{fill:var(--card);font-weight:700}
.rule{stroke:var(--soft);stroke-width:1}.rule.event{stroke-dasharray:2 3;opacity:.6}
.pin{fill:var(--card);stroke:var(--ink)}
p+.scroll{margin-top:10px}
.events{margin-top:10px;font-size:14px;columns:2 380px;padding-left:28px;column-gap:48px}
.across{width:100%;min-width:900px;margin-top:14px}
.spell{fill:var(--warn-tint);stroke:var(--warn)}
.mark rect{fill:var(--wait-tint);stroke:var(--link)}
.mark text{font-size:11px}
.mark.watchdog rect{fill:var(--bad);stroke:var(--bad)}.mark.watchdog text{fill:var(--card);font-weight:700}
.mark.pre-watchdog rect{fill:var(--bad-tint);stroke:var(--bad)}
.mark.snapshot rect{fill:var(--card);stroke:var(--soft)}
.mark.listed rect{fill:none;stroke:var(--soft);stroke-dasharray:2 2}
.story li+li,.doubts li{margin-top:10px}
.story details{border:0;padding:2px 0;font-size:14px}
.doubts{border-left:5px solid var(--warn)}
.doubts code{display:block;color:var(--soft)}
h1 a{margin-left:8px}
.bar{fill:var(--link)}.track{fill:var(--well)}
details{border-top:1px solid var(--line);padding:6px 0}
h3+details,h4+details{border-top:0}
details+h3{margin-top:14px}
summary{cursor:pointer}
summary code{display:block;margin-left:17px;color:var(--soft)}
details>pre,details>p,details>.columns{margin-top:8px}
input{width:100%;max-width:460px;padding:6px 10px;font:inherit;color:inherit;background:var(--well);border:1px solid var(--soft);border-radius:6px}
button{font:inherit;padding:4px 12px;margin-top:8px}
[role=status]{margin:6px 0}
table{border-collapse:collapse;width:100%;font-size:14px;min-width:760px}
th,td{text-align:left;vertical-align:top;padding:7px 10px;border-top:1px solid var(--line)}
th{color:var(--soft);font-weight:600;border:0;white-space:nowrap}
td.tight{white-space:nowrap}
footer{color:var(--soft);font-size:13px}
@media (max-width:600px){body{padding:10px}.card{padding:12px}h2{font-size:19px}.summary{font-size:15px}}
`;
