import { kw, type NDArray, python } from 'pmc-bridge';

const cv2 = python.import('cv2');
const np = python.import('numpy');

function square(): NDArray {
  const image = np.zeros([8, 8], np.uint8);
  cv2.rectangle(image, [2, 2], [5, 4], 200, cv2.FILLED);
  return image;
}

export function drawShapes() {
  const image = square();
  cv2.line(image, [0, 7], [7, 7], 90);
  return image;
}

export function drawInARegion() {
  const image = np.zeros([8, 8], np.uint8);
  cv2.rectangle(image.slice([2, 6], [2, 6]), [0, 0], [3, 3], 255);
  return image;
}

export function convertColours() {
  const image = np.full([2, 2, 3], [255, 128, 0], np.uint8);
  image[0][1][2] = 77;
  const [blue, , red] = cv2.split(image);
  return [cv2.cvtColor(image, cv2.COLOR_BGR2GRAY), cv2.cvtColor(image, cv2.COLOR_BGR2HSV)[0][1], blue, red];
}

export function blurAndThreshold() {
  const [level, mask] = cv2.threshold(
    cv2.GaussianBlur(square(), [3, 3], 0),
    0,
    255,
    cv2.THRESH_BINARY | cv2.THRESH_OTSU,
  );
  return [level, cv2.countNonZero(mask), cv2.Canny(mask, 50, 150)];
}

export function findContours() {
  const [contours] = cv2.findContours(square(), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE);
  return contours.map((each: NDArray) => [cv2.contourArea(each), cv2.boundingRect(each), cv2.moments(each).m10]);
}

export function resizeAndRotate() {
  const turned = cv2.warpAffine(square(), cv2.getRotationMatrix2D([4, 4], 90, 1), [8, 8]);
  return cv2.resize(turned, null, kw({ fx: 0.5, fy: 0.5, interpolation: cv2.INTER_AREA }));
}

export function encodeAndDecode() {
  const [done, encoded] = cv2.imencode('.png', square());
  return [done, Buffer.from(encoded.slice(1, 4)), cv2.imdecode(encoded, cv2.IMREAD_GRAYSCALE)];
}

export function matchATemplate() {
  const image = square();
  return cv2.minMaxLoc(cv2.matchTemplate(image, image.slice([1, 4], [1, 4]), cv2.TM_SQDIFF)).slice(2);
}
