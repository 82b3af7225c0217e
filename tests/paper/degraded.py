"""What a copier and a phone do to a page. Images are grey uint8 arrays; `random` is a `Random`."""

import io

import cv2
import numpy as np
import pypdfium2
from PIL import Image

from grader.paper.readings import PIXELS_PER_MM

DPI = PIXELS_PER_MM * 25.4


def rendered(pdf, pages=None):
    """Each page, or those with the indices `pages`, at the scale of an aligned page."""
    images = []
    with pypdfium2.PdfDocument(pdf) as document:
        for index in range(len(document)) if pages is None else pages:
            page = document[index]
            width, height = (round(points * DPI / 72) for points in page.get_size())
            bitmap = page.render(DPI / 72 - 1e-6, grayscale=True)
            images.append(cv2.resize(np.array(bitmap.to_pil().convert("L")), (width, height)))
    return images


def copier(image, random, *, dpi=None, one_bit=None, turns=None):
    """A sheet feeder: skew, uneven feed, dust, streaks, and then a threshold or JPEG."""
    dpi = dpi or random.choice([150, 200, 200, 300, 300])
    one_bit = dpi >= 200 and random.random() < 0.4 if one_bit is None else one_bit
    turns = random.choice([0, 0, 0, 2, 2, 1, 3]) if turns is None else turns
    noise = np.random.default_rng(random.getrandbits(32))
    height, width = image.shape
    # Printers shrink a page to fit, and the paper never enters quite straight.
    move = cv2.getRotationMatrix2D(
        (width / 2, height / 2), random.uniform(-2, 2), random.uniform(0.94, 1)
    )
    move[:, 2] += noise.uniform(-2, 2, 2) * PIXELS_PER_MM
    move[1] *= random.uniform(0.995, 1.005)
    scale = dpi / DPI
    size = round(width * scale), round(height * scale)
    sharp = cv2.GaussianBlur(image, (0, 0), random.uniform(0.4, 0.7))
    scan = cv2.warpAffine(sharp, move * scale, size, borderValue=255).astype(np.float32)
    scan = 255 * (scan / 255) ** random.uniform(0.9, 1.4)
    black, white = random.uniform(5, 40), random.uniform(235, 255)
    scan = black + scan * ((white - black) / 255)
    for _ in range(random.choice([0, 0, 1, 2])):
        x = random.randrange(size[0])
        scan[:, x : x + random.choice([1, 1, 2])] *= random.uniform(0.5, 0.9)
    for _ in range(random.randrange(20, 200)):
        spot = random.randrange(size[0]), random.randrange(size[1])
        cv2.circle(scan, spot, random.choice([0, 0, 0, 1, 1]), random.uniform(30, 160), -1)
    scan += noise.standard_normal(scan.shape, np.float32) * random.uniform(1, 5)
    if one_bit:
        scan = np.where(scan > random.uniform(150, 190), 255, 0).astype(np.uint8)
    else:
        scan = _through_jpeg(scan, random.randrange(45, 85))
    return np.ascontiguousarray(np.rot90(scan, turns))


def phone(image, random, *, curl=None, turns=None, longest=None):
    """A photo on a desk: curl (in millimetres), perspective, shadow, blur, noise and JPEG."""
    curl = random.uniform(0, 2.5) if curl is None else curl
    turns = random.choice([0, 0, 0, 1, 2, 3]) if turns is None else turns
    longest = longest or random.choice([2000, 2600, 3200])
    noise = np.random.default_rng(random.getrandbits(32))
    height, width = image.shape
    size = (longest * 3 // 4, longest) if height > width else (longest, longest * 3 // 4)
    outline = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
    centred = outline - (width / 2, height / 2)
    # The camera leans, so that the far edge of the page looks shorter.
    lean = np.array([random.uniform(-0.1, 0.1) / width, random.uniform(-0.22, 0.22) / height])
    seen = centred / (1 + centred @ lean)[:, None]
    seen = seen @ cv2.getRotationMatrix2D((0, 0), random.uniform(-8, 8), 1)[:, :2].T
    seen -= (seen.max(0) + seen.min(0)) / 2
    seen *= random.uniform(0.85, 0.99) * min(np.array(size) / np.ptp(seen, axis=0))
    view = cv2.getPerspectiveTransform(outline, np.float32(seen + np.array(size) / 2))
    paper = cv2.GaussianBlur(curled(image, random, curl), (0, 0), 0.5)
    paper = cv2.warpPerspective(paper, view, size).astype(np.float32)
    cover = cv2.warpPerspective(np.full_like(image, 255), view, size) / np.float32(255)
    desk = random.uniform(40, 200) + 12 * _smooth(noise, size, (6, 90))
    black = random.uniform(20, 60)
    photo = paper * ((255 - black) / 255) + black * cover + desk * (1 - cover)
    photo *= _light(noise, random, size)
    photo = cv2.GaussianBlur(photo, (0, 0), random.uniform(0.5, 1.2) * longest / 2600)
    photo += noise.standard_normal(photo.shape, np.float32) * random.uniform(2, 6)
    return np.ascontiguousarray(np.rot90(_through_jpeg(photo, random.randrange(60, 92)), turns))


def curled(image, random, millimetres):
    """A page that does not lie flat: it bows, and one corner lifts, by up to `millimetres`."""
    height, width = image.shape
    y, x = np.mgrid[0:1:33j, 0:1:33j].astype(np.float32)
    bow = np.sin(np.pi * (x if random.random() < 0.5 else y))
    lift = np.exp(-((x - random.choice([0, 1])) ** 2 + (y - random.choice([0, 1])) ** 2) / 0.15)
    maps = []
    for plain in np.meshgrid(np.arange(width), np.arange(height)):
        shift = random.uniform(-1, 1) * bow + random.uniform(-1, 1) * lift
        shift *= millimetres * PIXELS_PER_MM / np.abs(shift).max() * random.uniform(0.5, 1)
        maps.append(np.float32(plain) + cv2.resize(shift, (width, height)))
    return cv2.remap(image, *maps, cv2.INTER_LINEAR, borderValue=255)


def as_pdf(images):
    """As a copier writes one: a JPEG for each grey page, and fax coding for black and white."""
    document = pypdfium2.PdfDocument.new()
    for image in images:
        picture = Image.fromarray(image)
        if not np.any((image > 0) & (image < 255)):
            picture = picture.convert("1")
        options = {"quality": 85} if picture.mode == "L" else {}
        picture.save(page := io.BytesIO(), "PDF", resolution=max(image.shape) / 11.69, **options)
        document.import_pages(pypdfium2.PdfDocument(page.getvalue()))
    document.save(whole := io.BytesIO())
    return whole.getvalue()


def as_file(image, kind="JPEG", **options):
    Image.fromarray(image).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def _light(noise, random, size):
    """Uneven light, and often the shadow of the phone or of a hand."""
    light = random.uniform(0.7, 0.95) * (1 + 0.07 * _smooth(noise, size, (3, 3)))
    if random.random() < 0.7:
        shadow = np.zeros((200, 200), np.float32)
        centre = random.randrange(200), random.randrange(100, 220)
        axes = random.randrange(30, 90), random.randrange(30, 90)
        cv2.ellipse(shadow, centre, axes, random.uniform(0, 180), 0, 360, 1, -1)
        shadow = cv2.resize(cv2.GaussianBlur(shadow, (0, 0), random.uniform(1, 8)), size)
        light *= 1 - random.uniform(0.2, 0.5) * shadow
    return light


def _smooth(noise, size, cells):
    coarse = noise.standard_normal(cells, np.float32)
    return cv2.resize(coarse, size, interpolation=cv2.INTER_CUBIC)


def _through_jpeg(image, quality):
    grey = np.clip(image, 0, 255).astype(np.uint8)
    _, data = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, quality])
    return cv2.imdecode(data, cv2.IMREAD_GRAYSCALE)
