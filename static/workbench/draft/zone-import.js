// Reads a zone file, and asks which field names the zones where several could.
import { api } from "../../shared/api.js";
import { ask } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { field, select } from "../widgets.js";

/**
 * Calls `adopt` with the server's answer, unless the question is cancelled.
 * @param {File} file
 * @param {(zones: any) => void} adopt
 */
export async function importZones(file, adopt) {
  const body = new FormData();
  body.append("file", file);
  const read = await api.post("/imports/zones", body);
  const options = Object.entries(read.name_fields).map(([name, values]) => [name, `${name}: ${values.join(", ")}`]);
  if (!read.name_field) options.unshift(["", "1, 2, 3…"]);
  if (options.length < 2) return adopt(read);
  const list = select(options, { name: "field", value: read.name_field ?? "" });
  const given = await ask(file.name, field(t("zones.name_field"), list), t("zones.import"));
  if (!given) return;
  body.append("name_field", given.field);
  adopt(await api.post("/imports/zones", body));
}
