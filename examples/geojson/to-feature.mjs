export default function toFeature({ name, latitude, longitude }) {
  // A place with no position is dropped, and counted as skipped.
  if (latitude === "" || longitude === "") return null;
  const coordinates = [Number(longitude), Number(latitude)];
  // This rejects the record, with the error's text as the reason.
  if (coordinates.some(Number.isNaN)) throw new Error(`${latitude}, ${longitude} is no position`);
  return { name, feature: { type: "Feature", geometry: { type: "Point", coordinates }, properties: { name } } };
}
