// What the draft's rules could not find on the map.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";

/** A schedule can leave dozens of streets waiting for their odd side, so those share one line. */
export function kerbNotices({ answer }) {
  const notices = answer?.notices ?? [], others = notices.filter(({ code }) => code !== "calendar.no_house_numbers");
  const count = notices.length - others.length;
  const texts = count > 1 ? [t("odd.unknown", { count }), ...others.map(({ text }) => text)] : notices.map(({ text }) => text);
  return texts.map((text) => h("p.notice.warning.small", text));
}
