"""Takes: adding and correcting them, their videos, and their motion for the replay."""

from app.areas.area import Area, by_name
from app.panels.analysis import AnalysisForm
from app.panels.label_import import LabelImportForm
from app.panels.landmarks import LandmarkForm
from app.panels.report import FolderReport
from app.panels.signals import SignalChooser
from app.panels.take_details import TakeDetails
from app.panels.takes import TakeTable
from app.session import (
    c3d_events,
    corrections,
    drops,
    importing,
    label_import,
    odd_takes,
    questions,
    videos,
)
from app.views import data, motion, signals
from app.views.topics import Topic, on_labels, on_takes
from mocap_io.preprocess.odd_takes import OddTakes

AREA = Area(
    actions=by_name(
        importing.start,
        importing.open_demo,
        importing.open_cmu,
        importing.new_project,
        importing.open_project,
        importing.add_path,
        drops.upload,
        drops.add_dropped,
        label_import.import_labels,
        c3d_events.import_c3d_events,
        odd_takes.leave_out,
        questions.answer_about_takes,
        questions.set_together,
        questions.video_rate,
        corrections.override,
        corrections.map_landmarks,
        corrections.remove_takes,
        corrections.set_attribute,
        videos.attach_video,
        videos.find_videos,
        videos.set_video_offset,
    ),
    queries={"motion": motion.piece, **by_name(signals.signals, videos.check_video)},
    topics={
        "takes": Topic(data.takes, on_takes),
        "videos": Topic(data.videos, on_labels),
        "suffixes": Topic(lambda _: drops.FOLDER_SUFFIXES, lambda _: None),
    },
    panels={
        "takes": TakeTable,
        "report": FolderReport,
        "take": TakeDetails,
        "analysis": AnalysisForm,
        "landmarks": LandmarkForm,
        "signals": SignalChooser,
        "label_import": LabelImportForm,
    },
    files={"video": videos.video_file},
    errors={OddTakes: odd_takes.offer_choices},
)
