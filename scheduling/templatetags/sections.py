from django import template

from scheduling.services.sections import joinable

register = template.Library()
register.filter("joinable", joinable)
