// @ts-check
// The index of a folder of exported lessons. sinkevo/web/export/course.py makes it.

import { root } from "../dom.js";
import { startPath } from "../lessons/path.js";
import { preference } from "../memory.js";
import { startTheme } from "../theme.js";

root.dataset.theme = preference("theme") ?? "";
startTheme();
startPath();
