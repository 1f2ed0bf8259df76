/** Starts each part of the page. */

import { get } from "./base/api.js";
import { startModes } from "./base/modes.js";
import { startPolling } from "./base/polling.js";
import { announce, page } from "./base/store.js";
import { startDrawing } from "./draw/drawing.js";
import { startDrawingLayer } from "./draw/layer.js";
import { startDrawingPanel } from "./draw/panel.js";
import { startDrawingTools } from "./draw/tools.js";
import { startDetails } from "./look/details.js";
import { startFiles } from "./look/files.js";
import { startLists } from "./look/lists.js";
import { startTicked } from "./look/ticked.js";
import { startItemsOnMap } from "./map/items.js";
import { startMap } from "./map/map.js";
import { startMarkers } from "./map/markers.js";
import { startStoppedBanner } from "./stopped.js";
import { startActivity } from "./unit/activity.js";
import { startBackups } from "./unit/backups.js";
import { startUnitBar } from "./unit/bar.js";
import { offerToConnect } from "./unit/connect.js";

startStoppedBanner();
page.setup = await get("setup").catch((error) => {
  page.isStopped = true;
  announce("server");
  throw error;
});

startMap();
startItemsOnMap();
startMarkers();
startLists();
startFiles();
startTicked();
startDetails();
startDrawingLayer();
startDrawingPanel();
startDrawingTools();
startDrawing();
startUnitBar();
startActivity();
startBackups();
offerToConnect();
startModes();
startPolling();
