export default {
  "setting.trucks.tip_bays": { en: "Bays at the tip", es: "Dársenas del vertedero" },
  "setting.trucks.tip_bays.help": { en: "How many vehicles can tip at once. Empty: any number.", es: "Cuántos vehículos pueden descargar a la vez. Vacío: sin límite." },
  "setting.machine.water_bays": { en: "Bays at a water point", es: "Bocas por toma de agua" },
  "setting.machine.water_bays.help": { en: "How many machines can fill at once. Empty: any number.", es: "Cuántas barredoras pueden cargar a la vez. Vacío: sin límite." },
  "rule.narrow": { en: "Room for two vehicles", es: "Lugar para dos vehículos" },
  "rule.narrow_true": { en: "Too narrow to pass", es: "Demasiado angosta para cruzarse" },
  "rule.narrow_false": { en: "Wide enough to pass", es: "Con lugar para cruzarse" },

  "timetable.title": { en: "Timetable", es: "Horario" },
  "timetable.clashes": {
    en: { one: "It avoids one clash at a bay or in a narrow street.", other: "It avoids {count} clashes at bays or in narrow streets." },
    es: { one: "Evita un encuentro en una dársena o calle angosta.", other: "Evita {count} encuentros en dársenas o calles angostas." },
  },
  "timetable.queue": { en: "First come, first served", es: "Por orden de llegada" },
  "timetable.saved": { en: "Saved", es: "Ahorro" },
  "timetable.ends": { en: "Day ends", es: "Fin del día" },
  "timetable.waiting": { en: "Waiting", es: "Espera" },
  "timetable.chart": { en: "Each vehicle's day, from {from} to {to}: {day}", es: "El día de cada vehículo, de {from} a {to}: {day}" },
  "timetable.drive": { en: "On the road", es: "En ruta" },
  "timetable.wait": { en: "Waiting", es: "Esperando" },
  "timetable.tip": { en: "Tipping", es: "Descargando" },
  "timetable.water": { en: "Filling", es: "Cargando agua" },
};
