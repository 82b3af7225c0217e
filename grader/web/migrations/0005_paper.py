import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("web", "0004_sections_and_rates"),
    ]

    operations = [
        migrations.CreateModel(
            name="BookletLayout",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("stored", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="assignment",
            name="on_paper",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.CreateModel(
            name="Booklet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("build", models.CharField(max_length=8)),
                ("token", models.CharField(max_length=12)),
                ("length", models.PositiveSmallIntegerField()),
                ("stored_variants", models.TextField(default="[]")),
                ("spare", models.PositiveSmallIntegerField(default=0)),
                ("spare_exercises", models.TextField(default="[]")),
                ("stored_replaced", models.TextField(default="[]")),
                ("printed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("revision", models.PositiveIntegerField(default=0)),
                ("marked_revision", models.PositiveIntegerField(default=0)),
                (
                    "assignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="booklets",
                        to="web.assignment",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="booklets",
                        to="web.member",
                    ),
                ),
                (
                    "stored_layout",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="web.bookletlayout"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="submission",
            name="booklet",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="submissions",
                to="web.booklet",
            ),
        ),
        migrations.CreateModel(
            name="Cell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("box", models.TextField()),
                ("page", models.PositiveSmallIntegerField()),
                ("stored_doubt", models.TextField()),
                ("is_asked", models.BooleanField(default=True)),
                ("shown_at", models.DateTimeField(null=True)),
                ("value", models.TextField(blank=True)),
                ("confirmed_at", models.DateTimeField(null=True)),
                (
                    "booklet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="cells",
                        to="web.booklet",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="web.person",
                    ),
                ),
                (
                    "shown_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="web.person",
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="web.variant",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ScannedPage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField(default=0)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("read", "Read"),
                            ("foreign", "Foreign"),
                            ("unreadable", "Unreadable"),
                            ("blank", "Blank"),
                            ("named", "Named"),
                            ("absent", "Absent"),
                            ("extra", "Extra"),
                        ],
                        max_length=16,
                    ),
                ),
                ("source", models.TextField(blank=True)),
                ("reason", models.TextField(blank=True)),
                ("has_image", models.BooleanField(default=False)),
                ("stored_readings", models.TextField(default="{}")),
                ("stored_stray", models.TextField(default="[]")),
                ("is_set_aside", models.BooleanField(default=False)),
                (
                    "assignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="scanned_pages",
                        to="web.assignment",
                    ),
                ),
                (
                    "booklet",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pages",
                        to="web.booklet",
                    ),
                ),
                (
                    "photographer",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="web.member"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PageJpeg",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="jpeg",
                        serialize=False,
                        to="web.scannedpage",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=255)),
                ("size", models.PositiveBigIntegerField()),
                ("received", models.PositiveBigIntegerField(default=0)),
                ("pages", models.PositiveIntegerField(default=0)),
                ("pages_read", models.PositiveIntegerField(default=0)),
                ("is_read", models.BooleanField(default=False)),
                ("tries", models.PositiveSmallIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "assignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="web.assignment",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="web.person"),
                ),
                (
                    "photographer",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="web.member"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UploadPiece",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("offset", models.PositiveBigIntegerField()),
                ("content", models.BinaryField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pieces",
                        to="web.upload",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="booklet",
            constraint=models.UniqueConstraint(
                fields=("assignment", "token"), name="one_booklet_to_a_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="cell",
            constraint=models.UniqueConstraint(fields=("booklet", "box"), name="one_cell_to_a_box"),
        ),
    ]
