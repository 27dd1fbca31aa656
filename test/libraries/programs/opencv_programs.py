import cv2
import numpy as np


def _square():
    image = np.zeros((8, 8), np.uint8)
    cv2.rectangle(image, (2, 2), (5, 4), 200, cv2.FILLED)
    return image


def draw_shapes():
    image = _square()
    cv2.line(image, (0, 7), (7, 7), 90)
    return image


def draw_in_a_region():
    image = np.zeros((8, 8), np.uint8)
    cv2.rectangle(image[2:6, 2:6], (0, 0), (3, 3), 255)
    return image


def convert_colours():
    image = np.full((2, 2, 3), (255, 128, 0), np.uint8)
    image[0, 1, 2] = 77
    blue, _, red = cv2.split(image)
    return [cv2.cvtColor(image, cv2.COLOR_BGR2GRAY), cv2.cvtColor(image, cv2.COLOR_BGR2HSV)[0][1], blue, red]


def blur_and_threshold():
    level, mask = cv2.threshold(cv2.GaussianBlur(_square(), (3, 3), 0), 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    return [level, cv2.countNonZero(mask), cv2.Canny(mask, 50, 150)]


def find_contours():
    contours, _ = cv2.findContours(_square(), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return [[cv2.contourArea(each), cv2.boundingRect(each), cv2.moments(each)["m10"]] for each in contours]


def resize_and_rotate():
    turned = cv2.warpAffine(_square(), cv2.getRotationMatrix2D((4, 4), 90, 1), (8, 8))
    return cv2.resize(turned, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def encode_and_decode():
    done, encoded = cv2.imencode(".png", _square())
    return [done, encoded[1:4].tobytes(), cv2.imdecode(encoded, cv2.IMREAD_GRAYSCALE)]


def match_a_template():
    image = _square()
    return cv2.minMaxLoc(cv2.matchTemplate(image, image[1:4, 1:4], cv2.TM_SQDIFF))[2:]
